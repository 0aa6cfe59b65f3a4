"""Where the least error lies: above σ₁, at it, at σ₀ = σ₁, or between bounds."""
