// Packs the whole and each package into built tarballs. Usage: npm run pack -- [folder]
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { root, tarballName, withDependencies, workspaceFolders } from '../config/workspace.mjs';
import { pnpm } from './shell.mjs';

const [chosen] = process.argv.slice(2);
const destination = chosen ? resolve(process.env.INIT_CWD ?? '', chosen) : join(root, 'tarballs');
mkdirSync(destination, { recursive: true });

console.error('Packing…');
pnpm(['--filter=./packages/*', 'pack', '--out', join(destination, '%s.tgz')], { quiet: true });
pnpm(['pack', '--out', join(destination, tarballName(root))], { quiet: true });

const guide = [
  `Everything, as brq/interp, brq/ode and so on:\n  npm install ${join(destination, tarballName(root))}\n`,
  `Or one package. Install it together with those that it needs, from ${destination}:`,
  ...workspaceFolders('packages').map(
    (folder) => `  @brq/${basename(folder).padEnd(12)}${withDependencies(folder).map(tarballName).join(' ')}`,
  ),
].join('\n');
// The tarballs are often passed on, and the list should go with them.
writeFileSync(join(destination, 'INSTALL.txt'), `${guide}\n`);
console.log(guide);
