"""Starts the window."""

from caesgui.launch import main

if __name__ == "__main__":
    main()
