import { fromBase64 } from '../bytes/crypto.ts';
import type { Collector } from '../collector.ts';
import { addFilled, addLogin, newEntry, readMoment } from '../entry.ts';
import { childOf, childrenOf, isTrue, textOf, type XmlElement } from './xml.ts';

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
    if (text('attachment') !== '') {
      const bytes = fromBase64(text('attachment'));
      entry.attachments = [{ name: text('attachdesc'), content: { size: bytes.length, read: () => bytes } }];
    }
    return entry;
  });
}
