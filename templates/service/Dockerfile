FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY package*.json ./
COPY vendor/*.tgz vendor/
RUN if [ -f package-lock.json ]; then npm ci --ignore-scripts; else npm install --ignore-scripts; fi
COPY tsconfig*.json ./
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts && mkdir data

FROM node:24-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
# For the SQLite file, when no other datastore is named.
COPY --from=build --chown=1000:1000 /app/data data

# Beyond loopback, the service starts only with {{{ template "env" . }}}_AUTH or {{{ template "env" . }}}_NO_AUTH.
ENV NODE_ENV=production {{{ template "env" . }}}_HOST=0.0.0.0 {{{ template "env" . }}}_HTTP_PORT={{{ template "http port" . }}}
USER 1000:1000
EXPOSE {{{ template "http port" . }}} {{{ .api.port }}}
HEALTHCHECK --interval=10s --start-period=20s \
  CMD ["node", "--eval", "fetch('http://127.0.0.1:' + process.env.{{{ template "env" . }}}_HTTP_PORT + '/readyz').then((it) => process.exit(it.ok ? 0 : 1))"]
ENTRYPOINT ["node", "--enable-source-maps", "dist/main.js"]
