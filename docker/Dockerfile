# Builds the image from source, with nothing but Docker on the host:
#
#   docker build -f docker/Dockerfile -t evenkeel .
#
# `make image` makes the same image from the host's own build, and needs no base image.

ARG BASE=debian:12-slim

FROM ${BASE} AS builder
WORKDIR /source
COPY tools/setup tools/
RUN tools/setup build
COPY . .
RUN make program && docker/fill-tree build/evenkeel /tree && mkdir /state

FROM scratch
COPY --from=builder /tree /
# A new volume takes its owner from the folder that it covers.
COPY --from=builder --chown=65532:65532 /state /var/lib/evenkeel
USER 65532:65532
ENTRYPOINT ["/usr/bin/evenkeel"]
CMD ["--help"]
