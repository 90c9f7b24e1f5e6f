plcs-rules 1

template Identification
  about 'Gives an object an identifier or a name.'
  topic 'Parts of PLCSlib XML'
  model plcslib
  parameter id: text, called 'identifier', about 'The identifier or name.'
  parameter role: class, called 'identifier class', about 'The kind of identifier.'
  parameter context: entity any, optional, called 'identifier owner', about 'Who owns the identifier.'
  parameter item: entity any, about 'What is identified.'
  reference identifier
  path
    %^identifier = Identifier%
    ^identifier.parent -> @item
    ^identifier.id = @id
    ^identifier.idContextRef -> @context
    %^role = ExternalOwlClass%
    ^role.Class = @role
    ^identifier.idRoleRef -> ^role
end
