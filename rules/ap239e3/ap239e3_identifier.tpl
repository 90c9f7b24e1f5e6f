plcs-rules 1

template ap239e3_identifier
  about 'Gives an object an identifier or a name.'
  topic 'Parts of edition 3'
  inferred 'The whole template.'
  model ap239e3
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
    %^class = ExternalOwlClass%
    ^class.Class = @role
    ^identifier.idRoleRef -> ^class
end
