# docker compose -f deploy/compose.yaml run --rm owns token create NAME --role admin
# docker compose -f deploy/compose.yaml up -d
name: owns

services:
  owns:
    build: ..
    image: owns
    command: serve --listen 0.0.0.0:8080
    ports:
      - 127.0.0.1:8080:8080
    volumes:
      - data:/var/lib/owns
    restart: unless-stopped
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true

volumes:
  data:
