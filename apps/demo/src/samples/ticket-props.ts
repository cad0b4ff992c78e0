import { MailinlayError } from '@mailinlay/core';
import { Fields } from '../fields.js';
import { ROWS, SEATS_IN_A_ROW } from './seat-map.js';
import type { TicketProps } from './ticket.js';

export function parseTicketProps(json: string): TicketProps {
  if (!json.trimStart().startsWith('{')) {
    const cure =
      'Paste your own email into the HTML tab. "npx react-email export" makes HTML of a component.';
    throw new MailinlayError('INVALID_PROPS', `This tab takes only the sample's props, as JSON. ${cure}`);
  }
  const props = new Fields(
    json,
    (problem) => new MailinlayError('INVALID_PROPS', `In the props, ${problem}`),
  );
  return {
    event: props.text('event'),
    date: props.text('date'),
    doors: props.text('doors'),
    row: props.oneOf('row', ROWS),
    seat: props.oneOf(
      'seat',
      Array.from({ length: SEATS_IN_A_ROW }, (_, index) => index + 1),
    ),
    poster: props.text('poster'),
    note: props.text('note'),
  };
}
