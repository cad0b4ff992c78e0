import { InlineImg } from 'mailinlay/react-email';
import { Html, Img } from 'react-email';
import imported from './imported.png';

export function Welcome() {
  return (
    <Html>
      Welcome
      <Img src="/public.png" alt="From the public folder" />
      <InlineImg src={imported} alt="Imported" />
      <InlineImg src={new URL('./beside.png', import.meta.url)} alt="Beside the template" />
    </Html>
  );
}
