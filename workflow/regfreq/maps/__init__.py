"""Design values between the gauges, and the files that hold them. See docs/maps.md."""
