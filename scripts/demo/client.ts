export type Call = <Reply = { id: string }>(method: string, path: string, body?: unknown) => Promise<Reply>;

/** Calls the server with these headers. A failure throws. */
export function clientOf(url: string, headers: Record<string, string>): Call {
  return async (method, path, body) => {
    const response = await fetch(url + path, {
      method,
      headers: body === undefined ? headers : { 'content-type': 'application/json', ...headers },
      body: JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path} answered ${response.status}: ${text}`);
    return response.headers.get('content-type')?.includes('json') ? JSON.parse(text) : text;
  };
}
