"""One package per question. docs/architecture.md shows how to add one."""
