import type { Program } from './program.ts';
import { claudeCode } from './programs/claude-code.ts';
import { codex } from './programs/codex.ts';
import { container } from './programs/container.ts';
import { firefox } from './programs/firefox.ts';
import { firefoxExtension } from './programs/firefox-extension.ts';
import { geminiCli } from './programs/gemini-cli.ts';
import { kubectl } from './programs/kubectl.ts';
import { mcpRemote } from './programs/mcp-remote.ts';
import { skopeo } from './programs/skopeo.ts';
import { windows } from './programs/windows.ts';

/** To add a program, write a `Program` in programs/ and name it here. */
export const PROGRAMS: Record<string, Program> = {
  'claude-code': claudeCode,
  codex,
  container,
  firefox,
  'firefox-extension': firefoxExtension,
  'gemini-cli': geminiCli,
  'mcp-remote': mcpRemote,
  kubectl,
  skopeo,
  windows,
};
