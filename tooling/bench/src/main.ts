// npm run bench -- [suite…] [--quick]
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { notes, quick, tableHead } from './harness.js';

const suites = readdirSync(new URL('suites', import.meta.url)).map((file) => file.replace(/\.js$/, ''));
const named = process.argv.slice(2).filter((arg) => arg !== '--quick');
const unknown = named.find((name) => !suites.includes(name));

if (unknown) {
  console.error(`There is no suite "${unknown}". The suites are ${suites.join(', ')}.`);
  process.exitCode = 2;
} else if (named.length === 1) {
  console.log(`\n### ${named[0]}\n\n${tableHead}`);
  await import(new URL(`suites/${named[0]}.js`, import.meta.url).href);
  if (notes.length > 0) console.log(`\n${notes.map((note) => `- ${note}`).join('\n')}`);
} else {
  // A process each, so that one suite's heap and JIT history do not slow the next.
  for (const name of named.length > 0 ? named : suites) {
    const args = [...process.execArgv, process.argv[1], name, ...(quick ? ['--quick'] : [])];
    if (spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
  }
}
