# From the top of the source tree: docker build -f deploy/Dockerfile -t cmcrt .
ARG BASE=debian:12-slim

FROM $BASE AS build
WORKDIR /src
COPY scripts/packages.txt scripts/
RUN apt-get update \
 && sed -nE 's/^(build|package) //p' scripts/packages.txt \
  | xargs apt-get install -y --no-install-recommends
COPY . .
RUN cmake -S . -B /build -G Ninja && ninja -C /build package

FROM $BASE
COPY --from=build /build/cmcrt_*.deb /tmp/
RUN apt-get update \
 && apt-get install -y --no-install-recommends ca-certificates /tmp/cmcrt_*.deb \
 && rm -r /tmp/cmcrt_*.deb /var/lib/apt/lists/* \
 && install -d -o 10001 -g 10001 /var/lib/cmcrt
USER 10001:10001
EXPOSE 7151
ENTRYPOINT ["cmcrt"]
CMD ["--help"]
