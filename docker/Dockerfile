# The targets are server, agent and agent-cuda. Build from the root of the checkout:
#   docker build -f docker/Dockerfile --target server -t mmq-server .
# Both bases must be of Debian's family, and offer OpenJDK 17. BASE must also offer Maven 3.8.
ARG BASE=debian:bookworm-slim
ARG CUDA_BASE=nvidia/cuda:12.8.1-base-ubuntu22.04

FROM ${BASE} AS java
# Some bases, such as Ubuntu 24.04, already have a user 1000.
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
      openjdk-17-jre-headless \
 && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb \
 && useradd --uid 1000 --non-unique --create-home mmq \
 && install -d -o mmq -g mmq /runs

# On the runtime's own base, so that MuJoCo's bridge is linked against the libraries it will meet.
FROM java AS tools
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
      g++ maven openjdk-17-jdk-headless python3-pip \
 && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb

FROM tools AS build
WORKDIR /src
COPY . .
# For a network with mirrors or certificates of its own.
ARG MAVEN_FLAGS
ARG PIP_CERT
ARG PIP_INDEX_URL
RUN --mount=type=cache,target=/root/.m2 \
    mvn -B -q package -pl lab -am -Dmaven.test.skip=true -Dmmq.mujoco.required=true ${MAVEN_FLAGS} \
 && mv lab/target/mmq /opt/mmq \
 && chmod -R a+rX /opt/mmq \
 && mkdir /opt/djl-jars \
 && cd /opt/mmq/lib \
 && mv api-*.jar pytorch-*.jar jna-*.jar /opt/djl-jars
# A user given with --user has no home, and Java's libraries would then leave caches in /runs.
RUN echo -Duser.home=/tmp >>/opt/mmq/lib/jvm.options

FROM java AS runtime
COPY --from=build /opt/mmq /opt/mmq
ENV PATH=/opt/mmq/bin:$PATH LANG=C.UTF-8
WORKDIR /runs
ENTRYPOINT ["mmq"]

FROM runtime AS server
RUN mmq-warm-up
# The health check is a client, so MMQ_SERVER and MMQ_TLS_CA steer it. It needs no token.
ENV MMQ_SERVER=localhost:50051
HEALTHCHECK --interval=15s --timeout=30s --start-period=60s \
  CMD mmq serve --probe "$MMQ_SERVER" || exit 1
EXPOSE 50051
# A number, so that Kubernetes can tell that it is not root.
USER 1000:1000
CMD ["serve", "--host", "0.0.0.0"]

FROM runtime AS agent
COPY --from=build /opt/djl-jars /opt/mmq/lib
ENV OPT_OUT_TRACKING=true DJL_CACHE_DIR=/opt/djl
# A run of one round unpacks PyTorch here, which every container would otherwise do again.
RUN mmq-warm-up \
 && mmq train --backend torch --device cpu --learner-option hidden=8 --steps 1 \
      --evaluate-every 0 --final-episodes 0 --out /tmp/unpack \
 && chmod -R a+rX /opt/djl \
 && find /tmp -mindepth 1 -delete
USER 1000:1000
CMD ["agent"]

# NVIDIA's base tells the Container Toolkit to bring in the host's driver.
FROM ${CUDA_BASE} AS agent-cuda
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
      openjdk-17-jre-headless \
 && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb \
 && useradd --uid 1000 --non-unique --create-home mmq \
 && install -d -o mmq -g mmq /runs \
 && install -d -m 1777 /cache
COPY --from=build /opt/mmq /opt/mmq
COPY --from=build /opt/djl-jars /opt/mmq/lib
ENV PATH=/opt/mmq/bin:$PATH LANG=C.UTF-8
RUN mmq-warm-up
# PyTorch's CUDA libraries are fetched into a volume at the first start. An image that is to carry
# them can add: RUN mmq check-device --fetch
ENV OPT_OUT_TRACKING=true MMQ_DOWNLOAD_CUDA=1 DJL_CACHE_DIR=/cache
WORKDIR /runs
USER 1000:1000
ENTRYPOINT ["mmq"]
CMD ["agent", "--device", "cuda"]
