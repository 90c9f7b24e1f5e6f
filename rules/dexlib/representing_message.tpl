plcs-rules 1

template representing_message
  about 'The envelope of a delivery: who sent it, when its data was taken, and which records it holds.'
  topic 'Messages and documents'
  keywords 'envelope', 'transmittal'
  inferred 'The path, and the key.'
  record 'message' named by rep_msg_id
  provisional when rep_msg_id, rep_msg_id_class_name
  parameter rep_msg_id: text, example 'MSG-2024-03'
  parameter rep_msg_id_class_name: class in rep_msg_id_ecl_id, within Message_identification_code,
    default 'Message_identification_code'
  parameter rep_msg_id_owner: text, optional, example 'Northfield Aero'
  parameter rep_msg_id_owner_class_name: class in rep_msg_id_owner_ecl_id, default 'Organization_name'
  parameter date_class_name: class in date_ecl_id, within Date_or_date_time_assignment, default 'Date_actual_extraction'
  parameters from representing_date_time, optional
  parameter ap239_id_class_name: class in ap239_id_ecl_id, within AP239_message, optional, called 'AP239 edition',
    example 'AP239_ed1_message', about 'The edition of AP239 that it follows.'
  parameter dex_id_class_name: class in dex_id_ecl_id, within DEX_message, optional, called 'DEX',
    example 'DEX_message_aviation_maintenance_v1', about 'The exchange specification that it follows.'
  parameter content: entity any, many, optional, example 'representing_product_usage', about 'The records that it holds.'
  reference message
  key 'Unique message': rep_msg_id, rep_msg_id_class_name, rep_msg_id_owner, rep_msg_id_owner_class_name
  path
    %^message = Message%
    ^message.purpose = '/IGNORE'
    %^content_item = Content_item_selected%
    ^content_item.access_comment = '/IGNORE'
    ^content_item.contents -> @content
    ^message.contains -> ^content_item
    /assigning_identification_with_optional_organization(
      id=@rep_msg_id, id_class_name=@rep_msg_id_class_name, id_ecl_id=@rep_msg_id_ecl_id,
      org_id=@rep_msg_id_owner, org_id_class_name=@rep_msg_id_owner_class_name, org_id_ecl_id=@rep_msg_id_owner_ecl_id,
      items=^message)/
    /assigning_time(items=^message, ...)/
    /assigning_reference_data(class_name=@ap239_id_class_name, ecl_id=@ap239_id_ecl_id, items=^message)/
    /assigning_reference_data(class_name=@dex_id_class_name, ecl_id=@dex_id_ecl_id, items=^message)/
end
