import { fromBase64 } from '../bytes/crypto.ts';
import type { Collector } from '../collector.ts';
import { addFilled, addLogin, newEntry, readMoment, type Attachment } from '../entry.ts';
import { childOf, childrenOf, isTrue, parseXml, textOf, type XmlElement } from './xml.ts';

function attachmentsOf(name: string, base64: string): Attachment[] {
  const bytes = fromBase64(base64);
  return bytes.length > 0 ? [{ name, content: { size: bytes.length, read: () => bytes } }] : [];
}

/** Reads the flat `<pwlist>` that KeePass 1 exports. Its times name no zone, and are taken as UTC. */
export function readKeepass1Xml(root: XmlElement, collector: Collector): void {
  collector.addEntries(childrenOf(root, 'pwentry'), (element) => {
    const text = (name: string): string => textOf(element, name);
    const parents = childOf(element, 'group')?.attributes.tree?.split('\\') ?? [];
    const entry = newEntry(text('title'), [...parents, text('group')].filter(Boolean).join('/'));
    entry.createdAt = readMoment(`${text('creationtime')}Z`);
    entry.updatedAt = readMoment(`${text('lastmodtime')}Z`);
    addLogin(entry, { username: text('username'), password: text('password'), urls: [text('url')] });
    addFilled(entry, 'notes', text('notes'));
    if (isTrue(childOf(element, 'expiretime')?.attributes.expires))
      addFilled(entry, 'expires', text('expiretime'));
    entry.attachments = attachmentsOf(text('attachdesc'), text('attachment'));
    return entry;
  });
}

function entriesUnder(parent: XmlElement, path: string[]): { element: XmlElement; folder: string }[] {
  return [
    ...childrenOf(parent, 'entry').map((element) => ({ element, folder: path.join('/') })),
    ...childrenOf(parent, 'group').flatMap((group) => entriesUnder(group, [...path, textOf(group, 'title')])),
  ];
}

/** Reads the nested `<database>` that KeePassX 0.4 exports from the same kind of database. */
export function readKeepassXXml(xml: string, collector: Collector): void {
  const root = parseXml(xml.replace(/<br ?\/>/g, '&#10;'));
  collector.addEntries(entriesUnder(root, []), ({ element, folder }) => {
    const text = (name: string): string => textOf(element, name);
    const entry = newEntry(text('title'), folder);
    entry.createdAt = readMoment(`${text('creation')}Z`);
    entry.updatedAt = readMoment(`${text('lastmod')}Z`);
    addLogin(entry, { username: text('username'), password: text('password'), urls: [text('url')] });
    addFilled(entry, 'notes', text('comment'));
    if (text('expire') !== 'Never') addFilled(entry, 'expires', text('expire'));
    entry.attachments = attachmentsOf(text('bindesc'), text('bin'));
    return entry;
  });
}
