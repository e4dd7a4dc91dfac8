version: v2
plugins:
  - local: [node, node_modules/ts-proto/protoc-gen-ts_proto]
    out: proto/gen
    strategy: all
    opt:
      - esModuleInterop=true
      - importSuffix=.js
      - outputServices=grpc-js
      - oneof=unions-value
      - enumsAsLiterals=true
      - outputJsonMethods=false
      - useExactTypes=false
      - exportCommonSymbols=false
