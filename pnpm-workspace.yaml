packages:
  - packages/*
  - apps/*
  - scripts
engineStrict: true
onlyBuiltDependencies:
  - esbuild
# Lets a script or a plugin in this folder import the packages.
publicHoistPattern:
  - "@headrace/*"
