- id: rex
  operation: getPet
  when:
    params.id: 7
  reply:
    patch: { name: Rex, species: dog }

- id: closed-on-sundays
  operation: createPet
  when:
    headers.x-day: { eq: sunday, ignoreCase: true }
  reply:
    status: 503
    body: { message: "Bring {{ body.name }} back tomorrow." }
