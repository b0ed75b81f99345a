lib_sources += files('system.c', 'solver.c', 'panel.c', 'push.c', 'kernels_portable.c', 'kernels_avx2.c',
                     'kernels_avx512.c')
