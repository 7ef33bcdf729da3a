"""What all studies share. It names none of them, and is not a public interface."""
