// Not the `dotenv` package: it skips a line that it cannot read, and a repeated key's first value, without a word.
export interface Assignment {
  name: string;
  value: string;
  line: number;
  /** Set where other tools that read `.env` files would see another value. */
  doubt?: 'hash' | 'backslash' | 'open quote';
}

export interface DotenvFile {
  assignments: Assignment[];
  /** The numbers of the lines that are neither an assignment, a comment nor blank. */
  unreadableLines: number[];
  comments: number;
  /** The line of a quote that no other follows, as in a file that was cut short. */
  unclosedLine?: number;
}

const NAME = /^\s*(?:export\s+)?([\p{L}\p{N}_.-]+)\s*=\s*/u;
const AFTER_VALUE = /[^\S\n]*(?:[#\n]|$)/y;

/** Finds the quote that ends a value: the last one before which all are escaped, and after which the line ends. */
function closingQuote(text: string, opening: number): number | undefined {
  const quote = text.charAt(opening);
  let closing: number | undefined;
  for (let at = text.indexOf(quote, opening + 1); at >= 0; at = text.indexOf(quote, at + 1)) {
    AFTER_VALUE.lastIndex = at + 1;
    if (AFTER_VALUE.test(text)) closing = at;
    if (text[at - 1] !== '\\') break;
  }
  return closing;
}

function readBare(rest: string): Pick<Assignment, 'value' | 'doubt'> {
  const hash = rest.indexOf('#');
  const value = (hash < 0 ? rest : rest.slice(0, hash)).trim();
  if (/^["'`]/.test(value)) {
    const closed = value.length > 1 && value.endsWith(value.charAt(0));
    return closed ? { value: value.slice(1, -1) } : { value, doubt: 'open quote' };
  }
  return hash === 0 || (hash > 0 && /\S/.test(rest.charAt(hash - 1))) ? { value, doubt: 'hash' } : { value };
}

/** Reads the dialect of Node's `dotenv`. Variables are not expanded; `\n` and `\r` are, within double quotes. */
export function parseDotenv(source: string): DotenvFile {
  const text = source.replace(/\r\n?/g, '\n');
  const file: DotenvFile = { assignments: [], unreadableLines: [], comments: 0 };
  const lineEnd = (from: number): number => (text.indexOf('\n', from) + 1 || text.length + 1) - 1;

  for (let at = 0, line = 1; at < text.length; at = lineEnd(at) + 1, line++) {
    const content = text.slice(at, lineEnd(at));
    const [prefix, name] = NAME.exec(content) ?? [];
    // The last line of an unquoted key looks like `NAME=`, and names are not encrypted.
    const endsBase64 = file.unreadableLines.at(-1) === line - 1 && /^[A-Za-z\d]+={1,2}$/.test(content);
    if (prefix === undefined || name === undefined || endsBase64) {
      if (content.trimStart().startsWith('#')) file.comments++;
      else if (content.trim() !== '') file.unreadableLines.push(line);
      continue;
    }
    const rest = content.slice(prefix.length);
    const closing = /^["'`]/.test(rest) ? closingQuote(text, at + prefix.length) : undefined;
    if (closing === undefined) {
      if (/^["'`]/.test(rest) && !text.includes(rest.charAt(0), at + prefix.length + 1))
        file.unclosedLine ??= line;
      const spacedComment = rest.startsWith('#') && !prefix.endsWith('=');
      file.assignments.push({ name, line, ...readBare(spacedComment ? '' : rest) });
      if (rest.includes('#')) file.comments++;
      continue;
    }
    const raw = text.slice(at + prefix.length + 1, closing);
    const double = rest.startsWith('"');
    const value = double ? raw.replaceAll('\\n', '\n').replaceAll('\\r', '\r') : raw;
    file.assignments.push({
      name,
      line,
      value,
      ...(double && /\\["\\$]/.test(raw) && { doubt: 'backslash' }),
    });
    if (text.slice(closing, lineEnd(closing)).includes('#')) file.comments++;
    line += raw.split('\n').length - 1;
    at = closing;
  }
  return file;
}
