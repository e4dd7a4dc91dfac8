FROM node:24-bookworm-slim AS build
WORKDIR /src
COPY . .
RUN npm pack
# The programs are bundled, so they need no node_modules. The embedded Postgres and NATS stay behind.
RUN mkdir -p image/bin \
  && tar -xzf mcptt-cluster-*.tgz -C image --strip-components=1 --no-same-owner --exclude=package/dist/packages/cli/embedded \
  && ln -s ../dist/packages/cli/bundle/main.js image/bin/mcptt

FROM node:24-bookworm-slim
LABEL org.opencontainers.image.title="MCPTT Cluster" org.opencontainers.image.licenses="Apache-2.0"
COPY --from=build /src/image /opt/mcptt
ENV NODE_ENV=production
ENV PATH=/opt/mcptt/bin:$PATH
# By number, so that Kubernetes can tell that it is not root.
USER 1000:1000
WORKDIR /home/node
EXPOSE 5060/udp 5060/tcp 8080/tcp
ENTRYPOINT ["mcptt"]
CMD ["--help"]
