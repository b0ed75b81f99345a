if not get_option('bench')
  subdir_done()
endif

subdir('evt')
subdir('papers')
subdir('speed')
subdir('top')
