# The context holds pets.yaml, and a package.json that has specmock among its devDependencies.
FROM node:22-slim AS build
WORKDIR /work
COPY . .
RUN npm install
RUN npx specmock build --openapi pets.yaml -o mock.js

FROM node:22-slim
WORKDIR /app
COPY --from=build /work/mock.js .
USER node
ENV SPECMOCK_HOST=0.0.0.0
EXPOSE 4010 5010
CMD ["node", "mock.js"]
