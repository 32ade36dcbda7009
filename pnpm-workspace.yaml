# pnpm refuses to install until it is told what to do with these packages' scripts. Both work without them.
allowBuilds:
  esbuild: false
  protobufjs: false
