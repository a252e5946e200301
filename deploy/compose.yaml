# Three bigtwo nodes behind HAProxy, with PostgreSQL and RabbitMQ. From the repository's root:
#   POSTGRES_PASSWORD=… RABBITMQ_PASSWORD=… docker compose -f deploy/compose.yaml up --build
# The passwords go into URLs, so use letters and digits only. The game is at http://localhost:8080.
name: bigtwo

services:
  game:
    build: ..
    deploy:
      replicas: 3
    restart: unless-stopped
    environment:
      BIGTWO_POSTGRES: postgres://bigtwo:${POSTGRES_PASSWORD:?choose a password}@postgres/bigtwo
      BIGTWO_AMQP: amqp://bigtwo:${RABBITMQ_PASSWORD:?choose a password}@rabbitmq
      BIGTWO_RESULTS_EXCHANGE: bigtwo.results
      BIGTWO_TRUST_PROXY: 172.29.80.0/24
    depends_on:
      postgres:
        condition: service_healthy
      rabbitmq:
        condition: service_healthy

  balancer:
    image: haproxy:3.0-alpine
    restart: unless-stopped
    ports:
      - "8080:8080"
    volumes:
      - ./compose-haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro
    depends_on:
      - game

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: bigtwo
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "bigtwo"]
      interval: 2s
      retries: 30

  rabbitmq:
    image: rabbitmq:3.13
    # RabbitMQ files its data under its host name.
    hostname: rabbitmq
    restart: unless-stopped
    environment:
      RABBITMQ_DEFAULT_USER: bigtwo
      RABBITMQ_DEFAULT_PASS: ${RABBITMQ_PASSWORD:?choose a password}
    volumes:
      - rabbitmq:/var/lib/rabbitmq
    healthcheck:
      test: ["CMD", "bash", "-c", "</dev/tcp/127.0.0.1/5672"]
      interval: 5s
      retries: 30

networks:
  default:
    ipam:
      config:
        - subnet: 172.29.80.0/24

volumes:
  postgres:
  rabbitmq:
