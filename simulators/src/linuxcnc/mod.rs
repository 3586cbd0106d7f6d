//! LinuxCNC over linuxcncrsh.
