# localstack/up starts this where Docker answers.
services:
  localstack:
    # The last release that runs without an account.
    image: localstack/localstack:4.14.0
    ports:
      - "127.0.0.1:${EMULATOR_PORT:-4566}:4566"
    environment:
      DISABLE_EVENTS: "1"
      SKIP_SSL_CERT_DOWNLOAD: "1"
      DYNAMODB_REMOVE_EXPIRED_ITEMS: "1"
      AWS_EC2_METADATA_DISABLED: "true"
    volumes:
      # It runs each function in a container.
      - /var/run/docker.sock:/var/run/docker.sock
    stop_grace_period: 30s
