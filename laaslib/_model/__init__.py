"""The paper: the integrals behind `single` and `dual`, and the station of `simulate`."""
