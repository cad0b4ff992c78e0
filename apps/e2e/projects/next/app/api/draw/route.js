import { draw } from '../../../draw';

export async function POST() {
  return Response.json(await draw());
}
