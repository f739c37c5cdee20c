"""Fields that jump: data, the interpolant, boundary value problems and waves."""
