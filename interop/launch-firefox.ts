import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import type { Stage } from './program.ts';

export const PUPPETEER = { 'puppeteer-core': '24.43.1' };
export const PATIENCE_MS = 90_000;

// Playwright drives only its own build of Firefox. This is the part of Puppeteer that is used here.
interface Page {
  goto(url: string): Promise<unknown>;
  url(): string;
  bringToFront(): Promise<void>;
  evaluate(script: string): Promise<unknown>;
  frames(): Pick<Page, 'evaluate'>[];
  locator(selector: string): { click(): Promise<void> };
  keyboard: Record<'type' | 'press' | 'down' | 'up', (keys: string) => Promise<void>>;
  on(event: 'pageerror', listener: (error: Error) => void): void;
  setDefaultTimeout(milliseconds: number): void;
  setViewport(size: { width: number; height: number }): Promise<void>;
}
interface Firefox {
  newPage(): Promise<Page>;
  pages(): Promise<Page[]>;
  installExtension(folder: string): Promise<string>;
  version(): Promise<string>;
  close(): Promise<void>;
}

/** With `display` it has a real window, on that X server. */
export function launchFirefox({ installed, home }: Stage, display?: string): Promise<Firefox> {
  const puppeteer = createRequire(import.meta.url)(installed('puppeteer-core')) as {
    launch(options: object): Promise<Firefox>;
  };
  const find = 'command -v firefox-esr || command -v firefox';
  return puppeteer.launch({
    browser: 'firefox',
    executablePath: execFileSync('sh', ['-c', find], { encoding: 'utf8' }).trim(),
    env: { PATH: process.env.PATH, HOME: home, DISPLAY: display },
    headless: display === undefined,
    defaultViewport: null,
    acceptInsecureCerts: true,
    // Every name is this machine, for the sites under test.
    extraPrefsFirefox: {
      'network.dns.forceResolve': '127.0.0.1',
      'focusmanager.testmode': display === undefined,
    },
    timeout: PATIENCE_MS,
  });
}
