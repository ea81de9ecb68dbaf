"""The replaceable parts of the loop: loss, penalty, extrapolation, safeguard and rule for μ."""
