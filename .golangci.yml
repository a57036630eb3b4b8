version: "2"

run:
  timeout: 8m
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - bidichk
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - exptostd
    - gocheckcompilerdirectives
    - intrange
    - misspell
    - nilnesserr
    - nolintlint
    - revive
    - unconvert
    - usestdlibvars
    - usetesting
    - wastedassign
  settings:
    # Each layer lists what it may import of this module.
    depguard:
      rules:
        base:
          files: ["**/internal/base/**", "!$test"]
          list-mode: lax
          allow: [ocasmt/internal/base]
          deny: [{ pkg: ocasmt, desc: "this layer may not import it; see docs/how-it-works.md" }]
        smt:
          files: ["**/internal/smt/**", "!$test"]
          list-mode: lax
          allow: [ocasmt/internal/base]
          deny: [{ pkg: ocasmt, desc: "the driver of solvers knows no theory; see docs/how-it-works.md" }]
        text:
          files: ["**/internal/text/**", "**/formula/*.go", "!$test"]
          list-mode: lax
          allow: [ocasmt/internal/base, ocasmt/internal/text]
          deny: [{ pkg: ocasmt, desc: "this layer may not import it; see docs/how-it-works.md" }]
        math:
          files: ["**/internal/math/**", "!$test"]
          list-mode: lax
          allow: [ocasmt/internal/base, ocasmt/internal/text, ocasmt/formula, ocasmt/internal/math]
          deny: [{ pkg: ocasmt, desc: "this layer may not import it; see docs/how-it-works.md" }]
        oca:
          files: ["**/oca/*.go", "**/oca/periodic/**", "!$test"]
          list-mode: lax
          allow: [ocasmt/internal/base, ocasmt/internal/text, ocasmt/formula, ocasmt/internal/math, ocasmt/oca/periodic]
          deny: [{ pkg: ocasmt, desc: "this layer may not import it; see docs/how-it-works.md" }]
        syntax:
          files: ["**/internal/smv/syntax/**", "!$test"]
          list-mode: lax
          allow: [ocasmt/internal/base, ocasmt/internal/text, ocasmt/formula]
          deny: [{ pkg: ocasmt, desc: "this layer may not import it; see docs/how-it-works.md" }]
        system:
          files: ["**/internal/ts/*.go", "**/internal/ts/logic/**", "**/internal/ts/run/**", "**/internal/smv/elaborate/**", "!$test"]
          list-mode: lax
          allow: [ocasmt/internal/base, ocasmt/internal/text, ocasmt/formula, ocasmt/oca$, ocasmt/internal/smv/syntax, ocasmt/internal/ts$, ocasmt/internal/smt]
          deny: [{ pkg: ocasmt, desc: "what a model means owes nothing to a pass or an engine; see docs/how-it-works.md" }]
        passes:
          files: ["**/internal/ts/pass/**", "**/internal/ts/search/**", "!$test"]
          list-mode: lax
          allow: [ocasmt/internal/base, ocasmt/internal/text, ocasmt/formula, ocasmt/internal/math, ocasmt/oca$, ocasmt/internal/ts]
          deny: [{ pkg: ocasmt, desc: "this layer may not import it; see docs/how-it-works.md" }]
        analysis:
          files: ["**/internal/analysis/**", "!$test"]
          list-mode: lax
          allow: [ocasmt/internal/base, ocasmt/internal/text, ocasmt/formula, ocasmt/internal/math, ocasmt/oca$, ocasmt/oca/periodic, ocasmt/internal/analysis]
          deny: [{ pkg: ocasmt, desc: "this layer may not import it; see docs/how-it-works.md" }]
        oracle:
          files: ["**/internal/oracle/**", "!$test"]
          list-mode: lax
          allow: [ocasmt/internal/base, ocasmt/internal/text, ocasmt/formula, ocasmt/internal/math, ocasmt/oca$, ocasmt/internal/smt, ocasmt/internal/ts$, ocasmt/internal/ts/logic, ocasmt/internal/ts/run, ocasmt/internal/oracle]
          deny: [{ pkg: ocasmt, desc: "this layer may not import it; see docs/how-it-works.md" }]
        certificate:
          files: ["**/internal/oracle/certificate/**", "!$test"]
          list-mode: lax
          allow: [ocasmt/formula, ocasmt/oca$, ocasmt/internal/base/budget, ocasmt/internal/base/limits, ocasmt/internal/smt, ocasmt/internal/ts$, ocasmt/internal/ts/logic]
          deny: [{ pkg: ocasmt, desc: "the checker of certificates stands alone; see docs/certificates.md" }]
        engines:
          files: ["**/encode/**", "**/solver/**", "**/internal/engine/**", "!$test"]
          deny:
            - { pkg: ocasmt/internal/check, desc: "check picks the engines, and none knows of it" }
            - { pkg: ocasmt/internal/smv, desc: "an engine starts from a system, not from text" }
            - { pkg: ocasmt/internal/app, desc: "the commands stand above the engines" }
            - { pkg: ocasmt/oca/smv, desc: "the commands stand above the engines" }
            - { pkg: ocasmt/bench, desc: "the commands stand above the engines" }
        check:
          files: ["**/internal/check/**", "!$test"]
          deny: [{ pkg: ocasmt/internal/app, desc: "the commands stand above check" }, { pkg: ocasmt/oca/smv, desc: "it is a front of check" }]
    revive:
      rules:
        - name: context-as-argument
          arguments: [{ allowTypesBefore: "*testing.T,testing.TB" }]
        - name: error-naming
        - name: error-return
        - name: exported
          arguments: [disableStutteringCheck]
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: unreachable-code
        - name: var-naming

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

formatters:
  enable:
    - gofmt
