// Checks the manual against the built packages: every program is type-checked and run, every
// `brq` command in a shell block is run, and links and the lists of codes are complete.
import assert from 'node:assert/strict';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, relative } from 'node:path';
import { readManifest, root, workspaceFolders } from '../config/workspace.mjs';
import { run } from './shell.mjs';

const packages = workspaceFolders('packages');
const pages = [
  ...['README.md', 'CONTRIBUTING.md'].map((name) => join(root, name)),
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(root, 'docs', name)),
  ...packages.map((folder) => join(folder, 'README.md')),
];

const cwd = mkdtempSync(join(tmpdir(), 'brq-docs-'));
process.on('exit', () => rmSync(cwd, { recursive: true }));
for (const scope of ['@brq', '@types']) mkdirSync(join(cwd, 'node_modules', scope), { recursive: true });
for (const folder of packages) symlinkSync(folder, join(cwd, 'node_modules/@brq', basename(folder)));
symlinkSync(join(root, 'node_modules/@types/node'), join(cwd, 'node_modules/@types/node'));
writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
cpSync(join(root, 'tooling/scripts/doc-tables'), cwd, { recursive: true });

/** @type {(page: string) => string[]} */
const anchorsOf = (page) =>
  [...readFileSync(page, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, '')
      .replaceAll(' ', '-'),
  );

/** @type {string[]} */
const programs = [];
/** @type {string[]} */
const commands = [];
/** @type {string[]} */
const scripts = [];
for (const page of pages) {
  const text = readFileSync(page, 'utf8');
  for (const { 1: language, 2: code, index } of text.matchAll(/^```(\w*)\n([^]*?)^```$/gm)) {
    const line = text.slice(0, index).split('\n').length;
    const place = `${relative(root, page).replace(/\W/g, '-')}-${line}`;
    assert.ok(
      ['ts', 'js', 'sh', 'text'].includes(language),
      `${place}: mark the block as ts, js, sh or text`,
    );
    if (language === 'ts') {
      // `brq/interp` is the name of @brq/interp in an install from git.
      writeFileSync(join(cwd, `${place}.mts`), code.replaceAll("from 'brq/", "from '@brq/"));
      programs.push(place);
    }
    if (language === 'js') {
      // A block that starts with a file name is a module that a later block loads.
      scripts.push(/^\/\/ (\S+\.js)\n/.exec(code)?.[1] ?? `${place}.js`);
      writeFileSync(join(cwd, scripts[scripts.length - 1]), code);
    }
    if (language !== 'sh') continue;
    commands.push(...code.split('\n').filter((command) => /(^|\| )brq /.test(command)));
    for (const [, script] of code.matchAll(/^npm run ([\w:]+)/gm)) {
      assert.ok(readManifest(root).scripts?.[script], `${place}: there is no script ${script}`);
    }
  }
  for (const [, link, anchor] of text.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
    const target = link ? join(dirname(page), link) : page;
    const isThere = existsSync(target) && (!anchor || anchorsOf(target).includes(anchor));
    assert.ok(isThere, `${relative(root, page)} links to the missing ${link}#${anchor}`);
  }
}

const flags = '--strict --skipLibCheck --target es2022 --module node16 --types node'.split(' ');
const tsc = join(root, 'node_modules/typescript/bin/tsc');
run(process.execPath, [tsc, ...flags, ...programs.map((name) => `${name}.mts`)], { cwd });
run(
  process.execPath,
  [tsc, ...flags, '--noImplicitAny', 'false', '--allowJs', '--checkJs', '--noEmit', ...scripts],
  { cwd },
);
for (const file of [...programs.map((name) => `${name}.mjs`), ...scripts])
  run(process.execPath, [file], { cwd, quiet: true });
const brq = `brq() { "${process.execPath}" "${join(root, 'packages/cli/dist/brq.js')}" "$@"; }`;
for (const command of commands) run('sh', ['-c', `${brq}; ${command}`], { cwd, quiet: true });

/** @type {(file: string, pattern: RegExp) => string[]} */
const codesIn = (file, pattern) =>
  [...readFileSync(join(root, file), 'utf8').matchAll(pattern)].map(([, code]) => code);
const declared = ['errors', 'warnings'].flatMap((name) =>
  codesIn(`packages/core/src/${name}.ts`, /\| '(\w+)'/g),
);
assert.deepEqual(
  codesIn('docs/errors.md', /^\| `([A-Z_]+)`/gm).sort(),
  declared.sort(),
  'docs/errors.md lists every code',
);

console.log(
  `${programs.length + scripts.length} programs and ${commands.length} commands from ${pages.length} pages ran.`,
);
