"""Tables of no publisher's layout. Each guess rests on something in the file; with two readings, the user is asked."""
