petsc = dependency('PETSc', 'petsc', version: '>= 3.18', required: get_option('petsc'),
                   include_type: 'system')
# The MPI that PETSc was built with, where its pkg-config file does not already bring it.
mpi = dependency('mpi-c', required: false, include_type: 'system')
if petsc.found() and not mpi.found()
  mpi = dependency('mpi', language: 'c', required: get_option('petsc'), include_type: 'system')
endif
mpi_sources = files('main.c', 'open.c', 'solver.c', 'world.c')
