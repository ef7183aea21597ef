"""From energies to transfer matrices, frequency equations and polynomials, with SymPy."""
