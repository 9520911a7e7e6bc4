/** Repositories that are large in one way each. A cost that grows faster than the job shows up in these. */

type Files = Record<string, string>;

const linesOf = (count: number, make: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => `${make(index)}\n`).join("");

const libraries = (count: number, make: (index: number) => string): Files =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`lib/${index}.sh`, `#!/bin/bash\n${make(index)}\n`]));

const main = (text: string): Files => ({ "main.sh": `#!/bin/bash\nset -e\n${text}\n` });

/** With the size at which the benchmark runs each. It runs twice that size too. */
export const SHAPES: Record<string, { size: number; files: (count: number) => Files }> = {
  "libraries that one script sources": {
    size: 2800,
    files: (count) => ({
      ...main(linesOf(count, (index) => `. lib/${index}.sh\ntask_${index}`)),
      ...libraries(count, (index) => `opts_${index}="-a -v"\ntask_${index}() { cp $opts_${index} a b; }`),
    }),
  },
  "libraries that run one shared command string": {
    size: 2800,
    files: (count) => ({
      ...main(`run="echo hello"\n${linesOf(count, (index) => `. lib/${index}.sh`)}`),
      ...libraries(count, (index) => `$run ${index}`),
    }),
  },
  "libraries that each source the next": {
    size: 1400,
    files: (count) => ({
      ...main('run="echo hello"\n. lib/0.sh\n$run last'),
      ...libraries(count, (index) => (index + 1 < count ? `. lib/${index + 1}.sh` : "$run first")),
    }),
  },
  'functions that pass "$1" on': {
    size: 10_000,
    files: (count) =>
      main(
        `${linesOf(count, (index) => `f${index}() { f${index + 1} "$1"; }`)}f${count}() { eval "$1=1"; }\nf0 result`,
      ),
  },
  "functions between a command string and its use": {
    size: 10_000,
    files: (count) =>
      main(
        `${linesOf(count, (index) => `f${index}() { f${index + 1}; }`)}f${count}() { run="$run -n"; }\nrun="echo -e"\nf0\n$run done`,
      ),
  },
  "functions that capture and echo the next one's array": {
    size: 1200,
    files: (count) =>
      main(
        linesOf(count, (index) => `f${index}() { local a${index}=($(f${index + 1})); echo "\${a${index}[@]}"; }`) +
          `f${count}() { local last=(x y); echo "\${last[@]}"; }\nall=($(f0))\necho "\${#all[@]}"`,
      ),
  },
  "strings that are each built from the one before": {
    size: 100,
    files: (count) => main(`v0="ls -d"\n${linesOf(count, (index) => `v${index + 1}="$v${index} -x"`)}$v${count} .`),
  },
};
