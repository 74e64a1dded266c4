// npm installs only a repository's root, so for installs from a git URL this bundles every package
// into the root's dist, as brq/interp, brq/ode and so on.
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { bundleOptions } from '../config/tsup.mjs';
import { entryPoints, root, workspaceFolders } from '../config/workspace.mjs';
import { run } from './shell.mjs';

// npm runs only `prepare` for a git dependency. pnpm runs that on every install, and `prepack` when it matters.
const hook = process.env.npm_config_user_agent?.startsWith('pnpm') ? 'prepack' : 'prepare';

if ((process.env.npm_lifecycle_event ?? hook) === hook) {
  /** @type {Record<string, string>} */
  const entry = {};
  for (const folder of workspaceFolders('packages')) {
    if (existsSync(join(folder, 'assembly'))) {
      run(process.execPath, [join(root, 'tooling/config/kernels.mjs')], { cwd: folder });
    }
    const name = basename(folder);
    for (const point of entryPoints(folder).filter((point) => point !== 'internal')) {
      entry[point === 'index' ? name : `${name}/${point}`] = `packages/${name}/src/${point}.ts`;
    }
  }
  const { build } = await import('tsup');
  await build({ ...bundleOptions, entry });
}
