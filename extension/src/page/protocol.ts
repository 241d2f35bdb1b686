// What the extension asks of the script that it puts in each frame, and what it hears back.
import type { Values } from '../fields/fill-fields.ts';
import type { Purpose } from '../fields/form-roles.ts';

/** The script's name in the extension's own world, where the page's scripts cannot see or replace it. */
export const ENTRY = 'gnexus-creds';

export interface ChildFrame {
  /** Its place among its parent's frames, or -1 if it has none, as inside a shadow root. */
  index: number;
  /** It can be seen, and its page trusts it. */
  fillable: boolean;
  focused: boolean;
  /** Of its `src`. It may have gone elsewhere since, so this only says what permission to offer. */
  origin: string | undefined;
}

/** A form with a field for a new password. */
export interface SignUpForm {
  maxLength: number | undefined;
  /** It asks for the current password too. */
  changesPassword: boolean;
  /** The field is there, and empty. */
  lacksCurrent: boolean;
  lacksUsername: boolean;
}

/** The script's answer on being put in a frame. It says which fields there are, and nothing of what they hold. */
export interface FrameReport {
  /** `null` in a sandbox, whatever its URL says. */
  origin: string;
  /** The `index` of each frame on the way down to this one. */
  path: number[];
  children: ChildFrame[];
  focused: boolean;
  signIn: Record<'username' | 'password' | 'code', boolean>;
  /** It asks for a password, old or new, or for a code. */
  hasForm: boolean;
}

export interface Typed {
  username: string;
  password: string;
  /** False if a new password and its repetition differ. */
  agrees: boolean;
  signUp: SignUpForm | undefined;
}

/** A call that names an origin answers null, and does nothing, on any other. */
export interface PageScript {
  /** Gives the names of the values that went in. */
  fill(origin: string, purpose: Purpose, values: Values): string[] | null;
  read(origin: string, purpose: Purpose): Typed | null;
}
