// The root scripts. Each installs the workspace first if needed, so they work with only Node and npm.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readManifest, root, workspaceFolders } from '../config/workspace.mjs';
import { pnpm, run } from './shell.mjs';

const command = join(root, 'packages/cli/dist/brq.js');
/** The examples that open the tour, from samples to solvers. The others follow by name. */
const TOUR = ['tables', 'interp', 'calculus', 'approx', 'grid', 'sinc', 'linalg', 'ode'];

function install() {
  const stamp = join(root, 'node_modules/.installed-lockfile');
  const hash = createHash('sha256')
    .update(readFileSync(join(root, 'pnpm-lock.yaml')))
    .digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === hash) return;
  console.error('Installing dependencies…');
  pnpm(['install', '--frozen-lockfile', '--config.confirmModulesPurge=false'], { quiet: true });
  writeFileSync(stamp, hash);
}

/** @type {(...args: string[]) => void} */
const exec = (...args) => void pnpm(['exec', ...args]);

/**
 * `BRQ_BUILT` skips it, for checks that run side by side: restoring a cached build rewrites files that others read.
 * @type {(task: string) => void}
 */
function prepare(task) {
  if (!process.env.BRQ_BUILT) pnpm(['exec', 'turbo', 'run', task, '--filter=./packages/*'], { quiet: true });
}

/** @type {(script: string, args: string[]) => void} */
function checkBuilt(script, args) {
  prepare('build');
  run(process.execPath, [`tooling/scripts/${script}.mjs`, ...args]);
}

/**
 * Runs a workspace's `src/main.ts`, which loads the files of its folder `parts`, on the built packages.
 * A loader such as tsx would rewrite the linked packages too, and slow them.
 * @type {(workspace: string, parts: string, args: string[]) => void}
 */
function runBundled(workspace, parts, args) {
  prepare('build');
  const cwd = join(root, workspace);
  rmSync(join(cwd, 'dist', parts), { recursive: true, force: true });
  const flags = '--bundle --splitting --format=esm --packages=external --log-level=error --outdir=dist';
  run(join(root, 'node_modules/.bin/esbuild'), ['src/main.ts', `src/${parts}/*.ts`, ...flags.split(' ')], {
    cwd,
  });
  run(process.execPath, ['dist/main.js', ...args], { cwd });
}

/** npm accepts provenance only from the repository that the manifest names. */
function nameRepository() {
  const url = `git+${process.env.GITHUB_SERVER_URL}/${process.env.GITHUB_REPOSITORY}.git`;
  for (const folder of workspaceFolders('packages')) {
    const repository = { type: 'git', url, directory: `packages/${basename(folder)}` };
    writeFileSync(
      join(folder, 'package.json'),
      `${JSON.stringify({ ...readManifest(folder), repository }, null, 2)}\n`,
    );
  }
}

/** @type {Record<string, (args: string[]) => void>} */
const commands = {
  start(args) {
    if (!existsSync(command)) console.error('Building…');
    prepare('build');
    // npm moves to the root, but the user's file names are relative to where they were.
    if (args.length > 0) return void run(process.execPath, [command, ...args], { cwd: process.env.INIT_CWD });
    const place = (/** @type {string} */ folder) => [...TOUR, basename(folder)].indexOf(basename(folder));
    for (const folder of workspaceFolders('examples').sort((a, b) => place(a) - place(b))) {
      if (!readManifest(folder).scripts?.start) continue;
      console.log();
      run(process.execPath, ['--import', 'tsx', 'src/main.ts'], { cwd: folder });
    }
  },
  build: (args) => exec('turbo', 'run', 'build', ...args),
  pack: (args) => checkBuilt('pack', args),
  test: (args) => exec('turbo', 'run', 'test', '--concurrency=2', ...args),
  lint() {
    prepare('kernels');
    exec('eslint', '--max-warnings=0', '.');
    exec('prettier', '--check', '.');
    exec('depcruise', '--config', 'tooling/config/import-rules.mjs', 'packages');
  },
  format: () => exec('prettier', '--write', '--log-level=warn', '.'),
  typecheck() {
    prepare('kernels');
    exec('tsc');
  },
  bench: (args) => runBundled('tooling/bench', 'suites', args),
  papers: (args) => runBundled('examples/papers', 'papers', args),
  installs: (args) => checkBuilt('check-installs', args),
  api: (args) => checkBuilt('api-report', args),
  released() {
    run(process.execPath, ['--test', 'tooling/scripts/api-breaks.test.mjs'], { quiet: true });
    run(process.execPath, ['tooling/scripts/check-released-api.mjs']);
  },
  releases() {
    run(process.execPath, ['--test', 'tooling/scripts/check-releases.test.mjs'], { quiet: true });
    run(process.execPath, ['tooling/scripts/check-releases.mjs']);
  },
  manual: () => checkBuilt('check-docs', []),
  gallery() {
    prepare('build');
    pnpm(['--filter=@brq/gallery', 'dev']);
  },
  browser() {
    prepare('build');
    pnpm(['--filter=@brq/gallery', 'test:browser']);
  },
  queue() {
    prepare('build');
    pnpm(['--filter=@brq/example-queue', 'test:redis']);
  },
  docs() {
    prepare('kernels');
    exec('typedoc', '--options', 'tooling/config/typedoc.mjs');
  },
  release(args) {
    run(process.execPath, ['tooling/scripts/check-releases.mjs']);
    prepare('build');
    if (process.env.GITHUB_REPOSITORY) nameRepository();
    if (args.includes('--dry-run'))
      pnpm(['--filter=./packages/*', 'publish', '--dry-run', '--no-git-checks', '--force']);
    else exec('changeset', 'publish');
  },
  honesty(args) {
    prepare('kernels');
    run(process.execPath, ['--test', 'tooling/scripts/honesty/judge.test.mjs'], { quiet: true });
    run(process.execPath, ['--import', 'tsx', 'tooling/scripts/honesty/main.mjs', ...args]);
  },
  changeset: (args) => exec('changeset', ...args),
  pnpm: (args) => void pnpm(args),
};

const [name, ...args] = process.argv.slice(2);
// pnpm itself must stay usable when the lockfile is out of date.
if (name !== 'pnpm') install();
commands[name](args);
