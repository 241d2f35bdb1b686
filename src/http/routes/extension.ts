import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../config/package-info.ts';
import { EXTENSION_BROWSERS, extensionDownload } from '../../contract/extension.ts';
import type { App } from '../route-kit.ts';

/** Public, like the web app's own files: a build holds nothing of this server's. */
export function extensionRoutes(app: App): void {
  for (const path of EXTENSION_BROWSERS.map(extensionDownload))
    app.get(path, { schema: { hide: true } }, (_request, reply) =>
      reply.sendFile(path, join(PACKAGE_ROOT, 'dist')),
    );
}
