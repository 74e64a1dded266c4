import { join } from 'node:path';
import { publicEntryPoints, root, workspaceFolders } from './workspace.mjs';

export default {
  name: 'brq',
  entryPoints: workspaceFolders('packages')
    .flatMap(publicEntryPoints)
    .map((entry) => entry.split('/'))
    .map(([name, file = 'index']) => join(root, `packages/${name}/src/${file}.ts`)),
  tsconfig: join(root, 'tsconfig.json'),
  readme: 'none',
  out: join(root, 'docs/api'),
  disableSources: true,
  excludeExternals: true,
  validation: { notExported: false },
};
