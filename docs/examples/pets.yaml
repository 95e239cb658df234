openapi: 3.0.3
info:
  title: Pet shelter
  version: "1.0"
servers:
  - url: https://shelter.example.com/v1
paths:
  /pets:
    get:
      operationId: listPets
      summary: List the pets
      parameters:
        - { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 100 } }
        - { name: species, in: query, schema: { $ref: "#/components/schemas/Species" } }
      responses:
        "200":
          description: Some pets
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Pet" } }
    post:
      operationId: createPet
      summary: Take in a pet
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Pet" }
      responses:
        "201":
          description: The new pet
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Pet" }
  /pets/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: integer, minimum: 1 } }
    get:
      operationId: getPet
      summary: Read one pet
      responses:
        "200":
          description: The pet
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Pet" }
        "404":
          description: No such pet
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Failure" }
              examples:
                adopted: { value: { message: This pet has been adopted. } }
    delete:
      operationId: deletePet
      summary: Let a pet go
      responses:
        "204": { description: Gone }
components:
  schemas:
    Species:
      type: string
      enum: [cat, dog, rabbit]
    Pet:
      type: object
      required: [id, name, species]
      properties:
        id: { type: integer, minimum: 1, readOnly: true }
        name: { type: string, minLength: 1 }
        species: { $ref: "#/components/schemas/Species" }
        chip: { type: string, pattern: "^[A-Z]{2}-\\d{6}$" }
        keeperEmail: { type: string, format: email }
    Failure:
      type: object
      required: [message]
      properties:
        message: { type: string }
