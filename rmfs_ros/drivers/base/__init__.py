"""The driver of differential-drive bases that take velocity commands, and a stand-in for one."""
