"""The numbers behind the studies: functions from a case to figures."""
