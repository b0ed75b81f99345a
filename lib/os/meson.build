# The add-ons and the command compile these in too.
os_sources = files('file.c', 'replace.c', 'system.c', 'text.c', 'thread.c')
lib_sources += os_sources
if have['archive']
  lib_sources += files('library.c')
endif
