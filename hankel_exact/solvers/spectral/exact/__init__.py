"""What only exact arithmetic can tell: multiplicities, symmetries, common roots and rational optima."""
