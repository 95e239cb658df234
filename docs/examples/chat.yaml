asyncapi: 3.0.0
info:
  title: Chat
  version: "1.0"
channels:
  room:
    address: rooms/{room}
    parameters:
      room: {}
    messages:
      post:
        correlationId: { location: "$message.payload#/id" }
        payload:
          type: object
          required: [text]
          properties:
            id: { type: integer }
            text: { type: string, minLength: 1 }
      receipt:
        correlationId: { location: "$message.payload#/id" }
        payload:
          type: object
          required: [id, room]
          properties:
            id: { type: integer }
            room: { type: string }
  presence:
    address: presence
    messages:
      arrival:
        payload:
          type: object
          required: [username]
          properties:
            username: { type: string }
operations:
  receivePost:
    action: receive
    channel: { $ref: "#/channels/room" }
    messages: [{ $ref: "#/channels/room/messages/post" }]
    reply:
      channel: { $ref: "#/channels/room" }
      messages: [{ $ref: "#/channels/room/messages/receipt" }]
  announceArrival:
    action: send
    channel: { $ref: "#/channels/presence" }
