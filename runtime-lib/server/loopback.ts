/** Whether a host or a peer's address, with or without a port, can only mean this machine. */
export function isLoopbackHost(host: string): boolean {
  return /^(?:::1|(?:(?:[\w-]+\.)*localhost|(?:::ffff:)?127(?:\.\d{1,3}){3}|\[::1\])(?::\d+)?)$/i.test(host);
}
