export const EXTENSION_BROWSERS = ['chromium', 'firefox'] as const;
export type ExtensionBrowser = (typeof EXTENSION_BROWSERS)[number];

/** Where the server offers a build, which is also its place under `dist/`. */
export const extensionDownload = (browser: ExtensionBrowser): string =>
  `/extension/gnexus-creds-${browser}.zip`;
