"""Normal tails, quadrature, the fault integrals, and argument checks."""
