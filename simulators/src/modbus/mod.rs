//! Positions and cell signals over Modbus.
