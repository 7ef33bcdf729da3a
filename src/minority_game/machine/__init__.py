"""What depends on the computer: memory, CPUs, files, the terminal and the compiler."""
