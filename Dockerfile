FROM debian:bookworm-slim AS build
WORKDIR /src
# The packages come first, so that a change to the source does not install them again.
COPY scripts/common.sh scripts/install-packages scripts/packages.txt scripts/
RUN scripts/install-packages build package
COPY . .
RUN scripts/package && cp build/owns_*.deb /owns.deb

FROM debian:bookworm-slim
COPY --from=build /owns.deb /tmp/
# A fixed id keeps a volume's files readable by later images.
RUN useradd --uid 10001 --user-group --home-dir /var/lib/owns --shell /usr/sbin/nologin owns \
 && apt-get update \
 && apt-get install -y --no-install-recommends /tmp/owns.deb \
 && apt-get clean \
 && rm -rf /tmp/owns.deb /var/lib/apt/lists/*
COPY deploy/health-check /usr/local/bin/
USER 10001:10001
# Every command keeps its data in ./owns-data, unless told otherwise.
WORKDIR /var/lib/owns
VOLUME /var/lib/owns
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=5s --start-period=10s CMD ["health-check"]
ENTRYPOINT ["owns"]
CMD ["serve", "--listen", "0.0.0.0:8080"]
