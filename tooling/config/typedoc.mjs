import { join } from 'node:path';
import { Converter, ReflectionKind } from 'typedoc';
import { publicEntryPoints, root, workspaceFolders } from './workspace.mjs';

/**
 * Names each module as it is imported, and links `BrqError` from the files that do not import it.
 * @param {import('typedoc').Application} app
 */
function tidy(app) {
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const module of project.getReflectionsByKind(ReflectionKind.Module))
      module.name = `@brq/${module.name.replace('/src', '')}`;
    const target = project.getReflectionsByKind(ReflectionKind.Class).find(({ name }) => name === 'BrqError');
    for (const { comment } of Object.values(project.reflections)) {
      const parts = comment ? [comment.summary, ...comment.blockTags.map((tag) => tag.content)].flat() : [];
      for (const part of parts)
        if (part.kind === 'inline-tag' && part.text === 'BrqError') part.target = target;
    }
  });
}

export default {
  name: 'brq',
  entryPoints: workspaceFolders('packages')
    .flatMap(publicEntryPoints)
    .map((entry) => entry.split('/'))
    .map(([name, file = 'index']) => join(root, `packages/${name}/src/${file}.ts`)),
  tsconfig: join(root, 'tsconfig.json'),
  plugin: [tidy],
  readme: 'none',
  out: join(root, 'docs/api'),
  disableSources: true,
  excludeExternals: true,
  validation: { notExported: false },
};
