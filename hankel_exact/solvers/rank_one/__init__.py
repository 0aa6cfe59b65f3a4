"""The Frobenius norm: maximise |a(z)|² / D(|z|²) over the line or the plane, with ∞."""
