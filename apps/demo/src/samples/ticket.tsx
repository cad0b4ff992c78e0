import { InlineImg } from '@mailinlay/react-email';
import {
  Body,
  Button,
  Column,
  Container,
  Head,
  Heading,
  Html,
  Img,
  Preview,
  Row,
  Section,
  Text,
} from 'react-email';
import { drawSeatMap } from './seat-map.js';

export interface TicketProps {
  readonly event: string;
  readonly date: string;
  readonly doors: string;
  readonly row: string;
  readonly seat: number;
  readonly poster: string;
  readonly note: string;
}

const INK = '#1e1b2e';
const label = { margin: 0, color: '#b93a26', fontSize: 11, fontWeight: 700, letterSpacing: 2 };
const fluid = { display: 'block', width: '100%' };

export function Ticket({ event, date, doors, row, seat, poster, note }: TicketProps) {
  return (
    <Html lang="en">
      <Head />
      <Preview>{`Row ${row}, seat ${seat}. Doors open at ${doors}.`}</Preview>
      <Body style={{ margin: 0, backgroundColor: INK, fontFamily: 'Helvetica, Arial, sans-serif' }}>
        <Container style={{ maxWidth: 600, padding: '0 12px 28px' }}>
          <Text style={{ ...label, margin: '22px 0', color: '#fbf1de', fontSize: 14, textAlign: 'center' }}>
            THE BRASS CELLAR
          </Text>
          <Img
            src={poster}
            width={576}
            alt=""
            style={{ ...fluid, borderRadius: '14px 14px 0 0', marginBottom: 4 }}
          />
          <Section style={{ padding: '26px 28px 22px', backgroundColor: '#fbf1de', color: INK }}>
            <Text style={label}>ADMIT ONE</Text>
            <Heading style={{ margin: '2px 0 18px', fontSize: 36, letterSpacing: -1 }}>{event}</Heading>
            <Row>
              <Fact name="DATE" value={date} />
              <Fact name="DOORS" value={doors} />
              <Fact name="SEAT" value={`${row}${seat}`} />
            </Row>
          </Section>
          <Section
            style={{
              padding: '20px 28px 30px',
              backgroundColor: '#fbf1de',
              borderTop: '2px dashed #cdbb98',
              borderRadius: '0 0 14px 14px',
              textAlign: 'center',
            }}
          >
            <InlineImg src={drawSeatMap(row, seat)} width={520} alt="Your seat in the hall" style={fluid} />
            <Text style={{ margin: '10px 0 18px', color: '#57526b', fontSize: 15 }}>{note}</Text>
            <Button
              href="https://brasscellar.example/programme"
              style={{ padding: '13px 28px', borderRadius: 8, backgroundColor: INK, color: '#ffffff' }}
            >
              See the programme
            </Button>
          </Section>
        </Container>
      </Body>
    </Html>
  );
}

function Fact({ name, value }: { readonly name: string; readonly value: string }) {
  return (
    <Column>
      <Text style={label}>{name}</Text>
      <Text style={{ margin: 0, fontSize: 20, fontWeight: 700 }}>{value}</Text>
    </Column>
  );
}
