"""At which q0 does the oscillation give way? Figure 9."""
