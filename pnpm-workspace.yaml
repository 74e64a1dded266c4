packages:
  - packages/*
  - examples/*
  - tooling/config
  - tooling/bench

onlyBuiltDependencies:
  - esbuild
