/** grpc-js would send even a call on loopback to the proxy that https_proxy names. */
export function proxyOptionsFor(address: string): Record<string, number> {
  const isLoopback = /(?:^|\/)(?:localhost|127\.[\d.]+|\[::1\]):\d+$/.test(address);
  return isLoopback ? { "grpc.enable_http_proxy": 0 } : {};
}
