"""The dynamic programme for any machine. docs/general-machine.md explains the method."""
